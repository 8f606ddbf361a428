from confusables.cli.main import main

main()
