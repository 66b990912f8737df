"""One module for each command or group of commands, with a `register(commands)` function.

A module imports the models inside its run function, so that `rkw --help` starts at once.
"""
