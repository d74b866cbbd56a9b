/* hold_open FILE [deletable]: keeps a file open as another Windows program would, until standard
 * input ends. Then it prints what it can still read of the file. */
#include <stdio.h>
#include <windows.h>

int main(int argc, char **argv)
{
    DWORD sharing = FILE_SHARE_READ | (argc > 2 ? FILE_SHARE_DELETE : 0);
    HANDLE file = CreateFileA(argv[1], GENERIC_READ, sharing, NULL, OPEN_EXISTING, 0, NULL);
    if (file == INVALID_HANDLE_VALUE)
        return 1;
    puts("holding");
    fflush(stdout);
    (void)getchar();
    char text[64] = "";
    DWORD count;
    ReadFile(file, text, sizeof text - 1, &count, NULL);
    fputs(text, stdout);
    return 0;
}
