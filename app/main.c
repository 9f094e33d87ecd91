#include "app/cli/cli.h"

int main(int argc, char **argv) {
    return bt_cli_accepts(argc, argv) ? bt_cli_run(argc, argv, NULL) : bt_cli_exec_gui(argv);
}
