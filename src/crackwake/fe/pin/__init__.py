"""An elastic pin in contact with a cracked hole.

`plate` condenses the part onto its bore and its crack, `contact` holds the pin and finds its forces, `tables`
solves for every load and crack length, and `stored` keeps the tables on disk and offers `pinned_k`.
"""
