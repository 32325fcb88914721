namespace FusionBridge.Formats;

internal static class Disk
{
    // On Unix an IOException's HResult is the errno: ENOSPC, and EDQUOT on Linux and on macOS.
    private const int NoSpace = 28, LinuxQuota = 122, MacQuota = 69;

    // ERROR_DISK_FULL, ERROR_HANDLE_DISK_FULL and ERROR_DISK_QUOTA_EXCEEDED.
    private const uint WindowsFull = 0x80070070, WindowsHandleFull = 0x80070027, WindowsQuota = 0x8007050F;

    /// <summary>Whether a write failed for lack of space, or at a quota or a limit on the size of files.</summary>
    public static bool IsFull(Exception? failure) => failure switch
    {
        IOException { HResult: NoSpace } => true,
        IOException when OperatingSystem.IsWindows() =>
            (uint)failure.HResult is WindowsFull or WindowsHandleFull or WindowsQuota,
        IOException => failure.HResult == (OperatingSystem.IsLinux() ? LinuxQuota : MacQuota),

        // This is how .NET reports EFBIG.
        ArgumentOutOfRangeException { ParamName: "value" } => true,
        _ => false,
    };
}
