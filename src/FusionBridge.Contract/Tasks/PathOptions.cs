namespace FusionBridge.Contract.Tasks;

/// <summary>Optional paths, refused at once if out of scope. They pass on as given: messages quote them.</summary>
internal static class PathOptions
{
    public static string? Input(this FileScope scope, bool given, string path)
    {
        if (!given)
        {
            return null;
        }

        _ = scope.Resolve(path);
        return path;
    }

    public static string? Output(this FileScope scope, string path) =>
        scope.Upload is not null && FileScope.IsWithin(scope.Resolve(path), scope.Upload)
            ? throw Failures.BadRequest(
                $"\"{path}\" lies in the upload, which goes with the job.", "Leave out \"out\", and fetch the outputs.")
            : scope.Input(given: true, path);
}
