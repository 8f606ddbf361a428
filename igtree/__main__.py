from igtree.cli.main import main

main()
