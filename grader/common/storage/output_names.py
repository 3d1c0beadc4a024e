"""What an output folder holds."""

GRADEBOOK = "gradebook.xlsx"
WAITING_GRADEBOOK = "gradebook-new.xlsx"
"""Written in its place while the gradebook is open in a spreadsheet."""
RESULTS_FILE = "results.json"
FEEDBACK = "feedback"
