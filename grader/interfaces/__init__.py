"""The ways in: the Python API, the commands, and the students' check with its web page."""
