"""What people get to see: the gradebook, feedback pages, worked solutions and answer sheets."""
