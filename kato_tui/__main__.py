from kato_tui.cli import main

main()
