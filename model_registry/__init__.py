"""The stored format of trained models, their versions, and loading them."""
