using System.Net;
using System.Net.Sockets;
using Microsoft.AspNetCore.Server.Kestrel.Transport.Sockets;

namespace FusionBridge.Server.Access;

/// <summary>Binds a listening socket so that, if it is a Unix socket, only its own user can ever connect.</summary>
internal static class PrivateSocket
{
    public static Socket Bind(EndPoint endPoint)
    {
        if (endPoint is not UnixDomainSocketEndPoint || OperatingSystem.IsWindows())
        {
            return SocketTransportOptions.CreateDefaultBoundListenSocket(endPoint);
        }

        string path = endPoint.ToString()!;
        if (IsLeftOver(path, endPoint))
        {
            File.Delete(path);
        }

        // Nobody can connect before the socket listens, so there is no moment at which it is open to others.
        Socket socket = SocketTransportOptions.CreateDefaultBoundListenSocket(endPoint);
        File.SetUnixFileMode(path, UnixFileMode.UserRead | UnixFileMode.UserWrite);
        return socket;
    }

    /// <summary>A killed server leaves its socket's file behind. A live socket, or a user's file, must stay.</summary>
    private static bool IsLeftOver(string path, EndPoint endPoint)
    {
        if (!File.Exists(path) || CanOpen(path))
        {
            return false;
        }

        using var probe = new Socket(AddressFamily.Unix, SocketType.Stream, ProtocolType.Unspecified);
        try
        {
            probe.Connect(endPoint);
            return false;
        }
        catch (SocketException e)
        {
            return e.SocketErrorCode == SocketError.ConnectionRefused;
        }
    }

    // .NET does not tell a file's type, but a socket is the one kind that cannot be opened.
    private static bool CanOpen(string path)
    {
        try
        {
            File.OpenHandle(path, FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite).Dispose();
            return true;
        }
        catch (IOException)
        {
            return new FileInfo(path).Length > 0;
        }
    }
}
