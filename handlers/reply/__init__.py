"""What a command gives back: replies, charts, records, errors, and figures as people read them."""
