# Every dependency is a system package (see tools/dev/setup.sh), so there is nothing to fetch.
workspace(name = "timersim")
