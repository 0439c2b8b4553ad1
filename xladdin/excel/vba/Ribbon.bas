Option Explicit

' One callback for each button follows this code. Each passes a constant to Launch.

Public ClickedBook As String
Public Launching As Boolean ' xlwings' procedures work only while this is set

Private Sub Launch(ByVal button As String, ByVal needsWorkbook As Boolean)
    ' A shape in a workbook can call even a private procedure, with arguments of its own.
    If button Like "*[!a-z_]*" Then Exit Sub
    On Error GoTo Failed
    Launching = True
    StartPython button, needsWorkbook
    Launching = False
    Exit Sub
Failed:
    Launching = False
    Application.StatusBar = False
    MsgBox "cgesheet could not start Python: " & Err.Description, vbExclamation, "cgesheet"
End Sub

Private Sub StartPython(ByVal button As String, ByVal needsWorkbook As Boolean)
    Dim interpreter As String
    If Not Launching Then Exit Sub
    #If Mac Then
        interpreter = GetConfig("INTERPRETER_MAC", "")
    #Else
        interpreter = GetConfig("INTERPRETER_WIN", "")
    #End If

    ' Without this xlwings would run whatever "python" it finds, the current folder first.
    If Not IsFile(interpreter) Then
        MsgBox "cgesheet cannot find its Python. Run  cgesheet addin install  in a terminal.", _
            vbExclamation, "cgesheet"
        Exit Sub
    End If
    If ThisWorkbook.Name Like "*[!A-Za-z0-9 ._-]*" Then
        MsgBox "Rename the add-in's file to cgesheet.xlam.", vbExclamation, "cgesheet"
        Exit Sub
    End If
    If ActiveWorkbook Is Nothing Then
        If needsWorkbook Then
            MsgBox "Open a model first. If it is in Protected View, click Enable Editing.", _
                vbExclamation, "cgesheet"
            Exit Sub
        End If
        Launching = False
        Workbooks.Add
        Launching = True
    End If

    ' Python asks for this name, so that it never passes through a shell.
    ClickedBook = ActiveWorkbook.Name
    Application.StatusBar = "cgesheet: Starting"
    RunPython "from xladdin.excel.entry import main; main('" & button & "')"
    #If Not Mac Then
        ' Python has ended. If it was killed, it could not do this itself.
        Launching = False
        Application.StatusBar = False
        RestoreSettings
    #End If
End Sub

Private Function IsFile(ByVal path As String) As Boolean
    #If Mac Then
        ' Excel's sandbox hides the file, so only a full path can be asked for.
        IsFile = (Left$(path, 1) = "/")
    #Else
        If path <> "" Then IsFile = FileExists(path)
    #End If
End Function
