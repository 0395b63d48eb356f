"""Icarus and GHDL, which must also have nothing to warn of."""

from harness import run


def icarus(*arguments, status=0):
    warnings = run("iverilog", "-g2005", "-Wall", "-o", "sim", *arguments).stderr
    assert not warnings, warnings
    return run("vvp", "-n", "sim", status=status).stdout


def ghdl(standard, top, *files, status=0, generics=()):
    warnings = run("ghdl", "-a", f"--std={standard}", *files).stderr
    assert not warnings, warnings
    done = run("ghdl", "-r", f"--std={standard}", top, *generics, status=status)
    return done.stdout + done.stderr
