"""The Scenarios workspace: initiating events, event trees, end states and their results."""
