"""Scripts that build what the packages bundle. They are not installed."""
