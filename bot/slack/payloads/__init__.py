"""What a button, a modal or a message carries."""
