"""Setting problems: the kinds of step, the specs and rubrics that use them, and the library."""
