"""fit with groups=: whether suppliers, designs or lots differ, and by how much."""
