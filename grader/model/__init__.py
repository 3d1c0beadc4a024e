"""The data that passes from stage to stage: an assignment, and the results of a class."""
