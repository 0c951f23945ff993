"""An outside program for `lotwise study`: it reads a job-based instance and prints a schedule."""

import json
import sys
from pathlib import Path

book = json.loads(Path(sys.argv[1]).read_text(encoding="utf-8"))
lots = []
for product in book["products"]:
    wanted = [(order["quantities"].get(product["id"], 0), order["id"]) for order in book["orders"]]
    length = product.get("setup", 0) + product.get("unit_time", 1) * sum(quantity for quantity, _ in wanted)
    lots.append((length, product["id"], [order for quantity, order in sorted(wanted) if quantity]))
print(json.dumps([{"order": order, "product": product} for _, product, orders in sorted(lots) for order in orders]))
