"""Training a network. Only this needs PyTorch."""
