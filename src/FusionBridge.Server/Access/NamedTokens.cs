using System.Security.Cryptography;
using System.Text.Json;
using System.Text.RegularExpressions;
using FusionBridge.Formats;

namespace FusionBridge.Server.Access;

/// <summary>
/// The tokens of a server's users. Each has a file with its hash, which is read at every call. So a change needs no
/// restart and no lock, and revoking needs no room on the disk.
/// </summary>
internal sealed partial class NamedTokens(string stateFolder)
{
    // The format's version is in the name, as for jobs.
    private const string Ending = ".v1.json";
    private readonly string _folder = Path.Combine(stateFolder, "tokens");

    /// <summary>Makes a token, which is its name and a secret. It cannot be shown again.</summary>
    public string Add(string name, bool administrator)
    {
        if (File.Exists(PathOf(name)))
        {
            throw new InputException(PathOf(name), null, $"{name} has a token.", "To replace it, revoke it first.");
        }

        string token = $"{name}.{RandomNumberGenerator.GetHexString(64, lowercase: true)}";
        var stored = new Stored(Token.Hash(token), administrator);
        AtomicFile.Write(PathOf(name), stream => JsonSerializer.Serialize(stream, stored, JsonSerializerOptions.Web));
        return token;
    }

    public void Revoke(string name) => AtomicFile.Remove(File.Exists(PathOf(name))
        ? PathOf(name)
        : throw new MissingInputException(_folder, null, $"{name} has no token here.", "Check the name and --state."));

    public IEnumerable<Caller> List() =>
        from path in Directory.Exists(_folder) ? InputFile.List(_folder, $"*{Ending}") : []
        let stored = Read(path)
        where stored is not null
        select new Caller(Path.GetFileName(path)[..^Ending.Length], stored.Administrator);

    /// <summary>Whose token this is; null for nobody's.</summary>
    public Caller? Identify(string token) =>
        token[..Math.Max(token.LastIndexOf('.'), 0)] is var name
        && Name().IsMatch(name)
        && Read(PathOf(name)) is { } stored
        && CryptographicOperations.FixedTimeEquals(Token.Hash(token), stored.Sha256)
            ? new Caller(name, stored.Administrator)
            : null;

    private static Stored? Read(string path)
    {
        try
        {
            return JsonSerializer.Deserialize<Stored>(File.ReadAllBytes(path), JsonSerializerOptions.Web);
        }
        catch (Exception e) when (e is FileNotFoundException or DirectoryNotFoundException)
        {
            return null;
        }
        catch (Exception e) when (e is JsonException || InputFile.IsReadFailure(e))
        {
            throw new InputException(
                path, null, $"Cannot be read: {e.Message}", "Revoke it, and add it again as the server's user.", e);
        }
    }

    [GeneratedRegex(@"^[a-z0-9][a-z0-9._-]{0,63}\z")]
    private static partial Regex Name();

    private string PathOf(string name) => Name().IsMatch(name)
        ? Path.Combine(_folder, name + Ending)
        : throw new InputException(
            null,
            null,
            $"\"{name}\" cannot name a token.",
            "Use up to 64 small letters and digits, with \".\", \"_\" or \"-\" after the first.");

    private sealed record Stored(byte[] Sha256, bool Administrator);
}
