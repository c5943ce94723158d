import sys

from zwtui.cli import main

sys.exit(main())
