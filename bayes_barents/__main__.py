from bayes_barents.cli import main

main()
