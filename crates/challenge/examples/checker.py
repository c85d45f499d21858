"""A checker of simple types, with one fault. It reads a program as a tree, and prints its type as one."""

import json
import sys
from pathlib import Path
from typing import Any

Tree = dict[str, Any]

BOOL: Tree = {"form": "Bool"}
NAT: Tree = {"form": "Nat"}


def require(found: Tree, expected: Tree) -> None:
    if found["form"] != expected["form"]:
        sys.exit(f"expected {expected['form']}, found {found['form']}")
    if found["form"] == "Arrow":
        require(found["to"], expected["to"])  # The fault: "from" is not compared.


def type_of(term: Tree, context: dict[str, Tree]) -> Tree:
    match term["form"]:
        case "bool":
            return BOOL
        case "nat":
            return NAT
        case "succ" | "pred" | "iszero":
            require(type_of(term["term"], context), NAT)
            return BOOL if term["form"] == "iszero" else NAT
        case "if":
            require(type_of(term["guard"], context), BOOL)
            result = type_of(term["then"], context)
            require(type_of(term["else"], context), result)
            return result
        case "var":
            return context[term["name"]]
        case "abs":
            body = type_of(term["body"], context | {term["name"]: term["type"]})
            return {"form": "Arrow", "from": term["type"], "to": body}
        case "app":
            function = type_of(term["function"], context)
            if function["form"] != "Arrow":
                sys.exit("expected a function")
            require(type_of(term["argument"], context), function["from"])
            return dict(function["to"])
    sys.exit(f"unknown form {term['form']}")


program = json.loads(Path(sys.argv[1]).read_text(encoding="utf-8"))
print(json.dumps(type_of(program["term"], {})))
