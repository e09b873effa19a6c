#!/usr/bin/env python3
from shaftbook.cli import main

if __name__ == "__main__":
    main()
