from kntui.cli.main import console

console()
