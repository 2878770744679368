"""A flag that is true or false, as in `--//tools/dev:libedit=false`."""

def _switch(_ctx):
    return []

switch = rule(implementation = _switch, build_setting = config.bool(flag = True))
