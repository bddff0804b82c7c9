"""The Slack app: listeners decode a payload, flows do the work, views and delivery answer."""
