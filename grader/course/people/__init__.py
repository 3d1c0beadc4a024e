"""Who is enrolled, whose each submission is, and which of their attempts counts."""
