"""Takes results out: into a course system's own file, plain CSV, a feedback zip or a term gradebook."""
