"""The course around the marking: who is who, overrides, lateness, and what the class shows as a whole."""
