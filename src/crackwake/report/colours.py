"""The colours that every drawing of a part shares."""

METAL, INK, CRACK, LOAD = "#e6eaf0", "#2b3445", "#d0342c", "#1f66b3"
