using System.Security.Cryptography;
using System.Text;
using FusionBridge.Formats;

namespace FusionBridge.Server.Access;

/// <summary>The server's single token, with which a caller is the operator.</summary>
internal sealed class Token
{
    private const string Variable = "FUSIONBRIDGE_TOKEN";
    private const int MinLength = 16;
    private readonly byte[] _hash;

    private Token(string secret, string origin)
    {
        if (secret.Length < MinLength || secret.Any(c => c is <= ' ' or > '~'))
        {
            throw new InputException(
                origin,
                null,
                $"A token must have at least {MinLength} ASCII characters and no spaces.",
                "Make one with \"openssl rand -hex 32\".");
        }

        _hash = Hash(secret);
        Origin = origin;
    }

    /// <summary>The file or variable that holds the token.</summary>
    public string Origin { get; }

    /// <summary>The token from a file, or else from the environment; null if neither is given.</summary>
    public static Token? Given(string? file)
    {
        if (file is null)
        {
            return Environment.GetEnvironmentVariable(Variable) is { Length: > 0 } text ? new(text, Variable) : null;
        }

        if (!File.Exists(file))
        {
            throw new MissingInputException(
                file, null, "There is no such file.", "Leave out --token-file to have one made.");
        }

        if (!OperatingSystem.IsWindows() && File.GetUnixFileMode(file).HasFlag(UnixFileMode.OtherRead))
        {
            throw new InputException(
                file, null, "Every user of this machine may read this token.", "Run chmod o-r on it.");
        }

        return Read(file);
    }

    /// <summary>The token in the state folder. It is made once, so that clients can go on after a restart.</summary>
    public static Token Kept(StateFolder state)
    {
        string file = state["token"];
        if (!File.Exists(file))
        {
            byte[] line = Encoding.ASCII.GetBytes(RandomNumberGenerator.GetHexString(64, lowercase: true) + "\n");
            AtomicFile.Write(file, stream => stream.Write(line));
            if (!OperatingSystem.IsWindows())
            {
                File.SetUnixFileMode(file, UnixFileMode.UserRead | UnixFileMode.UserWrite);
            }
        }

        return Read(file);
    }

    /// <summary>Hashes have one length, so the time of the comparison tells nothing about the token.</summary>
    public bool Is(string secret) => CryptographicOperations.FixedTimeEquals(Hash(secret), _hash);

    public static byte[] Hash(string secret) => SHA256.HashData(Encoding.UTF8.GetBytes(secret));

    private static Token Read(string file) => new(string.Concat(TextInput.ReadLines(file)).Trim(), file);
}
