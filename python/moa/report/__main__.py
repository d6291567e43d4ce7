"""`python -m moa.report`, which `moa report` starts."""

import argparse
import json
import sys

from ..errors import InputError, MoaError
from ..executable import BAD_INPUT, load_plugin
from .writer import write


def say(message: str) -> None:
    """Users' names cannot steer the terminal."""
    shown = "".join(c if c.isprintable() or c == "\n" else "?" for c in message)
    print(f"moa: {shown}", file=sys.stderr)


def main() -> int:
    parser = argparse.ArgumentParser("moa report", description="Figures and one HTML page")
    parser.add_argument("paths", nargs="+", metavar="DIR")
    parser.add_argument("--out", metavar="DIR", help="default: a new one under results/")
    parser.add_argument("--plugin", action="append", default=[], metavar="FILE")
    for flag in ("--overwrite", "--json", "--quiet"):
        parser.add_argument(flag, action="store_true")
    options = parser.parse_args()
    try:
        for file in options.plugin:
            load_plugin(file)
        report = write(
            options.paths,
            options.out,
            overwrite=options.overwrite,
            progress=None if options.quiet else say,
        )
    except MoaError as error:
        say(str(error))
        return BAD_INPUT if isinstance(error, InputError) else 1
    except OSError as error:
        say(f"cannot write {error.filename or 'the report'}: {error.strerror}")
        return 1
    except KeyboardInterrupt:
        return 1
    for message in report["errors"]:
        say(message)
    if options.json:
        print(json.dumps(report, indent=2))
    else:
        print(f"Page: {report['page']}")
        print(f"Figures: {len(report['figures']) // 2}, as PDF and PNG, in {report['directory']}")
    return BAD_INPUT if report["errors"] else 0


if __name__ == "__main__":
    sys.exit(main())
