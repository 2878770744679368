# What only contributors use. This package holds the build macros.
