"""The strip-yield model: its bars, their influence functions, strengths and contact, and the model itself."""
