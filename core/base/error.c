#include "core/base/error.h"

#include <math.h>

G_DEFINE_QUARK(bt_error, bt_error)

BtShown bt_show_number(double value) {
    BtShown shown;
    g_ascii_formatd(shown.text, sizeof shown.text, "%.6g", value == 0 ? 0 : value);
    return shown;
}

BtShown bt_show_point(const double point[3], int dimension) {
    double largest = MAX(ABS(point[0]), MAX(ABS(point[1]), ABS(point[2])));
    BtShown shown = {"("};
    for (int i = 0; i < dimension; i++) {
        bool is_noise = ABS(point[i]) < 1e-9 * largest;
        g_strlcat(shown.text, bt_show_number(is_noise ? 0 : point[i]).text, sizeof shown.text);
        g_strlcat(shown.text, i + 1 < dimension ? ", " : ")", sizeof shown.text);
    }
    return shown;
}

BtShown bt_show_accuracy(double error) {
    if (!(error < 1))
        return (BtShown){"100 % or more"};
    double percent = fmax(100 * error, 1e-3), unit = pow(10, floor(log10(percent)));
    BtShown shown = bt_show_number(unit * ceil(percent / unit - 1e-9));
    g_strlcat(shown.text, " %", sizeof shown.text);
    return shown;
}

BtShown bt_number_exact(double value) {
    static const char *const formats[] = {"%.15g", "%.16g", "%.17g"};
    BtShown shown;
    for (size_t i = 0; i < G_N_ELEMENTS(formats); i++) {
        g_ascii_formatd(shown.text, sizeof shown.text, formats[i], value == 0 ? 0 : value);
        if (g_ascii_strtod(shown.text, NULL) == value)
            break;
    }
    return shown;
}
