<ParallelMesh>
<Mesh>
<Nodes><![CDATA[ {0,0,0} {2,0,0} {2,2,0} {0,2,0} {1,1,2} ]]></Nodes>
<Edges>
<Connections Type="Nodes">
<![CDATA[
2 0 1
2 1 2
2 2 3
2 3 0
2 0 4
2 1 4
2 2 4
2 3 4
]]>
</Connections>
</Edges>
<Faces>
<Connections Type="Edges">
<![CDATA[
4 0 2 1 3
3 0 5 4
3 1 6 5
3 2 7 6
3 3 4 7
]]>
</Connections>
</Faces>
<Cells>
<Connections Type="Faces">
<![CDATA[
5 0 1 2 3 4
]]>
</Connections>
</Cells>
</Mesh>
</ParallelMesh>
