"""Reading what publishers write: encodings, markup, dates and addresses."""
