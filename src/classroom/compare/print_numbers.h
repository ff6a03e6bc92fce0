/* Goes in front of a student's C. Its printf prints only the numbers that it is given. */
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A number may come as text. With anything but space round it, it is a label or a prompt. */
static void cimple_text(const char *text)
{
    char *end;
    long number = strtol(text, &end, 10);
    if (end != text && end[strspn(end, " \t\r\n")] == '\0')
        fprintf(stdout, "\ncimple printed %ld\n", number);
}

static int cimple_printf(const char *format, ...)
{
    static int count;
    va_list arguments;
    va_start(arguments, format);
    cimple_text(format);
    while ((format = strchr(format, '%')) != NULL) {
        size_t flags = strspn(++format, "-+ #.0123456789hl");
        int is_long = flags > 0 && format[flags - 1] == 'l';
        char letter = format[flags];
        if (letter == '\0')
            break;
        format += flags + 1;
        if (strchr("diu", letter) && is_long)
            fprintf(stdout, "\ncimple printed %ld\n", va_arg(arguments, long));
        else if (strchr("diu", letter))
            fprintf(stdout, "\ncimple printed %d\n", va_arg(arguments, int));
        else if (strchr("fg", letter))
            fprintf(stdout, "\ncimple printed %.0f\n", va_arg(arguments, double));
        else if (letter == 's')
            cimple_text(va_arg(arguments, char *));
        else if (letter == 'c')
            (void)va_arg(arguments, int);
    }
    va_end(arguments);
    fflush(stdout);
    if (++count > 50000)
        exit(0);
    return 0;
}

#define printf cimple_printf
