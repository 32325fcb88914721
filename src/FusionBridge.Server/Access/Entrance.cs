using System.Net;
using System.Net.Sockets;
using System.Text;

namespace FusionBridge.Server.Access;

/// <summary>
/// Where a server listens, and what that place demands: a token on any port, and TLS beyond loopback.
/// </summary>
internal sealed record Entrance(EndPoint EndPoint, bool UsesTls)
{
    // The shortest limit among the systems: macOS has 104 bytes, with the closing NUL.
    private const int MaxSocketPathBytes = 103;

    public bool NeedsToken => EndPoint is IPEndPoint;

    public static Entrance Choose(ServerOptions options, string stateFolder)
    {
        bool tls = options.CertificateFile is not null;
        if (tls != options.KeyFile is not null)
        {
            throw Refuse("TLS needs both a certificate and its key.", "Give --tls-cert and --tls-key.");
        }

        if (options.Listen is not null && options.SocketPath is not null)
        {
            throw Refuse("A server listens in one place.", "Give either --listen or --socket.");
        }

        if (options.Private && options.Listen is not null)
        {
            throw Refuse("A private server confines no path, so it must not be shared.", "Leave out --private.");
        }

        if (options.Listen is { } address)
        {
            IPEndPoint endPoint = Parse(address);
            return tls || IPAddress.IsLoopback(endPoint.Address)
                ? new(endPoint, tls)
                : throw Refuse(
                    $"Other machines can reach {address}, so the token and the data must be encrypted.",
                    "Give --tls-cert and --tls-key, or listen on localhost and use an SSH tunnel.");
        }

        if (tls)
        {
            throw Refuse("TLS is for a TCP port.", "Give --listen too.");
        }

        string socket = Path.GetFullPath(options.SocketPath ?? Path.Combine(stateFolder, "server.sock"));
        bool fits = Encoding.UTF8.GetByteCount(socket) <= MaxSocketPathBytes;
        if (options.SocketPath is not null && !fits)
        {
            throw Refuse(
                $"The socket's path {socket} is longer than {MaxSocketPathBytes} bytes.", "Give a shorter --socket.");
        }

        // Windows does not guard a socket by its mode.
        return fits && !OperatingSystem.IsWindows()
            ? new(new UnixDomainSocketEndPoint(socket), UsesTls: false)
            : new(new IPEndPoint(IPAddress.Loopback, 0), UsesTls: false);
    }

    private static IPEndPoint Parse(string address)
    {
        string numeric = address.StartsWith("localhost:", StringComparison.OrdinalIgnoreCase)
            ? $"127.0.0.1{address["localhost".Length..]}"
            : address;
        return IPEndPoint.TryParse(numeric, out IPEndPoint? endPoint)
            && numeric.EndsWith($":{endPoint.Port}", StringComparison.Ordinal)
                ? endPoint
                : throw Refuse(
                    $"\"{address}\" is not an IP address with a port.", "Write --listen like localhost:50051.");
    }

    private static InputException Refuse(string problem, string remedy) => new(null, null, problem, remedy);
}
