/* A compiler for `compare` to test: `mine MARK FILE`. It leaves the verdict to cimple.exe. But the
   word `crash` in the file gives an access violation, and `linger` leaves a child behind.
   That child is `mine MARK`, which waits a little and then writes the file MARK. */
#include <stdio.h>
#include <string.h>
#include <windows.h>

/* Windows looks for the program beside this one. */
static HANDLE start(const char *command, const char *argument)
{
    char line[1024];
    STARTUPINFOA startup = { sizeof startup };
    PROCESS_INFORMATION child;
    snprintf(line, sizeof line, "%s \"%s\"", command, argument);
    if (!CreateProcessA(NULL, line, NULL, NULL, FALSE, 0, NULL, NULL, &startup, &child)) abort();
    return child.hProcess;
}

int main(int count, char **arguments)
{
    static char text[65536];
    if (count == 2) {
        Sleep(2000);
        return fclose(fopen(arguments[1], "w"));
    }
    FILE *source = fopen(arguments[2], "r");
    if (source == NULL) return 1;
    fread(text, 1, sizeof text - 1, source);
    if (strstr(text, "crash")) *(volatile int *)0 = 1;
    if (strstr(text, "linger")) start("mine", arguments[1]);

    DWORD status;
    HANDLE checker = start("cimple check --std 2022", arguments[2]);
    WaitForSingleObject(checker, INFINITE);
    GetExitCodeProcess(checker, &status);
    return status;
}
