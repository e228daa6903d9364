<track>
<title>Two stops</title>
<stop id="a" x="0"/>
<stop id="b" x="1,5"/>
</track>
