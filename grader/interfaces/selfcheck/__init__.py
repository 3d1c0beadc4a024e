"""A student's check of one sheet, showing no more than the instructor allows."""
