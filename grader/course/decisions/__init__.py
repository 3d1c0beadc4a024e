"""What the instructor decided, carried from run to run."""
