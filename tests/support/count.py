"""Print "N passed, N failed" for a meson test log, counting each case of a TAP test."""
import json
import re
import sys

passed = failed = 0
with open(sys.argv[1], encoding="utf-8") as log:
    for test in map(json.loads, log):
        output = test.get("stdout", "")
        good = len(re.findall(r"^ok (?!.*# SKIP)", output, re.MULTILINE))
        bad = len(re.findall(r"^not ok ", output, re.MULTILINE))
        if test["result"] == "OK":
            passed += max(good, 1)
        elif test["result"] != "SKIP":
            passed += good
            failed += max(bad, 1)
print(f"{passed} passed, {failed} failed")
