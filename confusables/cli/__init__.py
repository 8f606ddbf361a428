"""The `confusables` command. Modules here import the library late, so that `--help` stays quick."""
