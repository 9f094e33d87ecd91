#include "app/cli/command.h"
#include "app/examples.h"

#include <stdio.h>

bool bt_command_examples(const BtInvocation *invocation, GError **error) {
    if (invocation->options.operands) {
        g_autoptr(BtSource) source = bt_examples_load(invocation->options.operands[0], error);
        g_autofree char *text = source ? bt_source_to_text(source) : NULL;
        if (text)
            fputs(text, stdout);
        return text != NULL;
    }
    g_auto(GStrv) names = bt_examples_list();
    for (char **name = names; *name; name++) {
        g_autoptr(BtSource) source = bt_examples_load(*name, error);
        if (!source)
            return false;
        const char *title = bt_source_get(source, "problem", "title");
        printf("%-18s %s\n", *name, title ? title : "");
    }
    return true;
}
