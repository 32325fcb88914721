using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace FusionBridge.Formats;

/// <summary>Asks Linux to bring part of a file into the page cache, without waiting for it.</summary>
internal static partial class ReadAhead
{
    private const int WillNeed = 3;

    public static void Request(SafeFileHandle file, long offset, long bytes)
    {
        if (OperatingSystem.IsLinux() && Environment.Is64BitProcess)
        {
            // It is only advice: where the system declines, the read itself waits.
            _ = Advise(file, offset, bytes, WillNeed);
        }
    }

    [LibraryImport("libc", EntryPoint = "posix_fadvise")]
    private static partial int Advise(SafeFileHandle file, long offset, long bytes, int advice);
}
