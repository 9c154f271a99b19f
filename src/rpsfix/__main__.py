from rpsfix.cli import main

main(prog_name="rpsfix")
