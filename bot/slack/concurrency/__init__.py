"""Work after the ack, and work that must not be done twice."""
