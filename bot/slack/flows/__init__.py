"""What the app does for a person: run, forms, share, review and documents."""
