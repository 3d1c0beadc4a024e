"""The one reader of dates and times, for rosters, forms, worksheets and file names."""
