"""Help for writing assignments: a starter, a linter and schemas for editors."""
