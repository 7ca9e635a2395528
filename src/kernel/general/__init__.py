"""The wider model in arrays: every kind of link, deadlines, availability and calendars."""
