"""The scripts that make parts of the manual. PyWake installs a `docs` that would hide them."""
