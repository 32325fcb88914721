"""``python -m fusionbridge`` is the ``fusionbridge`` command, for where that is not on the PATH."""

from fusionbridge_engine import main

if __name__ == "__main__":
    main()
