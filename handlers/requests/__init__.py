"""Declaring a command's request, completing and validating it, and its form."""
