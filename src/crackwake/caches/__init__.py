"""What is kept between runs and can be made again: its `folders`, compiled `kernels`, and their `sources`."""
