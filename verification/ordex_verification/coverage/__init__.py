"""How often each interval for theta covers the true value."""
