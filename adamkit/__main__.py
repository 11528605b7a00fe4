from adamkit.workspace.packages import prefer_our_packages

if __name__ == "__main__":
    prefer_our_packages()  # python -m looks in the current folder first

    from adamkit.cli import main

    main()
