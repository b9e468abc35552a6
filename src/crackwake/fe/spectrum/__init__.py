"""FE closure under a spectrum: what it is given (`loads`), the real cycles (`cycles`) and its own (`release`)."""
